import PendingActionsOutlined from "@mui/icons-material/PendingActionsOutlined";
import SpaceDashboardOutlined from "@mui/icons-material/SpaceDashboardOutlined";
import { lazy, type ComponentType } from "react";

export interface Screen {
  /** Addresses below it belong to the screen too, which may route them itself. */
  path: string;
  label: string;
  Icon: ComponentType;
  Page: ComponentType;
  /** A utility sits at the foot of the navigation, and has no pipeline tree. */
  isUtility?: boolean;
}

/** Every screen, in the order of the navigation. */
export const SCREENS: Screen[] = [
  {
    path: "/",
    label: "Overview",
    Icon: SpaceDashboardOutlined,
    Page: lazy(() => import("@/features/overview/OverviewPage")),
  },
  {
    path: "/jobs",
    label: "Jobs",
    Icon: PendingActionsOutlined,
    Page: lazy(() => import("@/features/jobs/JobsPage")),
    isUtility: true,
  },
];
