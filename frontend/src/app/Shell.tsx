import Box from "@mui/material/Box";
import Button from "@mui/material/Button";
import Drawer from "@mui/material/Drawer";
import useMediaQuery from "@mui/material/useMediaQuery";
import { lazy, Suspense, useState } from "react";
import { Link, matchPath, Route, Routes, useLocation } from "react-router";

import { ErrorBoundary } from "@/components/ErrorBoundary";
import { EmptyState, LoadingState } from "@/components/States";
import { useLiveConnection } from "@/lib/live";

import { ConnectionBanner } from "./ConnectionBanner";
import { Navigation } from "./Navigation";
import { PipelineTree } from "./PipelineTree";
import { SCREENS } from "./routes";
import { TopBar } from "./TopBar";

const TREE_WIDTH = "15rem";
const pattern = (path: string) => (path === "/" ? path : `${path}/*`);

const Wall = lazy(() => import("./Wall"));

export function Shell() {
  useLiveConnection();
  return matchPath("/wall", useLocation().pathname) ? (
    <Suspense fallback={<LoadingState />}>
      <Wall />
    </Suspense>
  ) : (
    <Workstation />
  );
}

function Workstation() {
  const { pathname } = useLocation();
  const screen = SCREENS.find(({ path }) => matchPath(pattern(path), pathname));
  const isWide = useMediaQuery("(min-width: 1280px)", { noSsr: true });
  const [isDocked, setIsDocked] = useState(true);
  const [isDrawerOpen, setIsDrawerOpen] = useState(false);
  const hasTree = screen !== undefined && !screen.isUtility && !screen.hasNoTree;
  const isTreeOpen = hasTree && (isWide ? isDocked : isDrawerOpen);
  const toggleTree = () => (isWide ? setIsDocked : setIsDrawerOpen)(!isTreeOpen);

  return (
    <Box sx={{ display: "flex", height: "100%" }}>
      <title>{`${screen?.label ?? "Not found"} · Pipewarden`}</title>
      <Navigation />
      <Box sx={{ display: "flex", flexDirection: "column", flex: 1, minWidth: 0 }}>
        <TopBar tree={hasTree ? { isOpen: isTreeOpen, toggle: toggleTree } : undefined} />
        <ConnectionBanner />
        <Box sx={{ display: "flex", flex: 1, minHeight: 0 }}>
          {isWide && isTreeOpen && (
            <Box
              sx={{
                width: TREE_WIDTH,
                flex: "none",
                bgcolor: "background.paper",
                borderRight: 1,
                borderColor: "divider",
              }}
            >
              <PipelineTree />
            </Box>
          )}
          <Drawer
            open={!isWide && isTreeOpen}
            onClose={toggleTree}
            slotProps={{ paper: { sx: { width: "18rem" } } }}
          >
            <PipelineTree />
          </Drawer>
          <Box
            component="main"
            sx={{ flex: 1, minWidth: 0, overflow: "auto", container: "screen / size" }}
          >
            <ErrorBoundary key={screen?.path}>
              <Suspense fallback={<LoadingState />}>
                <Routes>
                  {SCREENS.map(({ path, Page }) => (
                    <Route key={path} path={pattern(path)} element={<Page />} />
                  ))}
                  <Route
                    path="*"
                    element={
                      <EmptyState
                        title="There is no such page"
                        action={
                          <Button component={Link} to="/" variant="outlined">
                            Go to the Overview
                          </Button>
                        }
                      />
                    }
                  />
                </Routes>
              </Suspense>
            </ErrorBoundary>
          </Box>
        </Box>
      </Box>
    </Box>
  );
}
