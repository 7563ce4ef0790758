import js from "@eslint/js";
import reactHooks from "eslint-plugin-react-hooks";
import { defineConfig } from "eslint/config";
import tseslint from "typescript-eslint";

// Imports that leave a folder go through "@/", which lets the borders below see every one of them.
const NO_CLIMBING = { regex: "(^|/)\\.\\.(/|$)", message: 'Import other folders through "@/".' };
const NO_ICON_BARREL = {
  regex: "^@mui/icons-material$",
  message: "Import each icon from its own module: the index holds ten thousand.",
};

function border(files, ...patterns) {
  return {
    files,
    rules: {
      "no-restricted-imports": ["error", { patterns: [NO_CLIMBING, NO_ICON_BARREL, ...patterns] }],
    },
  };
}

export default defineConfig(
  { ignores: ["src/api/schema.d.ts"] },
  js.configs.recommended,
  {
    files: ["**/*.{ts,tsx}"],
    extends: [tseslint.configs.recommendedTypeChecked, reactHooks.configs.flat.recommended],
    languageOptions: {
      parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname },
    },
    rules: { eqeqeq: ["error", "always", { null: "ignore" }] },
  },
  border(["src/**"]),
  border(["src/features/**"], {
    regex: "^@/(features|app)(/|$)",
    message: 'A feature imports its own files with "./", and neither another feature nor the app.',
  }),
  border(["src/components/**", "src/lib/**", "src/api/**"], {
    regex: "^@/(features|app)(/|$)",
    message: "Shared code imports no feature and not the app.",
  }),
);
