import type { Schemas } from "@/api/client";
import { humanize } from "@/lib/format";

export type Role = Schemas["RoleEnum"];
export type UserRole = Schemas["UserRoleEnum"];

export const ROLE_RIGHTS: Record<Role, string> = {
  ingest: "Sends readings, and can read nothing. Use it for feeds.",
  viewer: "Sees the network, the readings and the forecasts.",
  operator: "Does what a viewer does, and sends readings.",
  engineer: "Does what an operator does, imports and edits the network, and maps tags.",
  admin: "Does everything, and manages users and tokens.",
};

export const TOKEN_ROLES = Object.keys(ROLE_RIGHTS).map((value) => ({
  value,
  label: humanize(value),
}));
export const USER_ROLES = TOKEN_ROLES.filter(({ value }) => value !== "ingest");
export const PASSWORD_RULE = "At least 10 characters, and not a common one.";
