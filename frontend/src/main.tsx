import "@/app/font.css";

import { StrictMode } from "react";
import { createRoot } from "react-dom/client";
import { BrowserRouter } from "react-router";

import { App } from "@/app/App";

createRoot(document.getElementById("root")!).render(
  <StrictMode>
    {/* Without transitions, a slider bound to the URL keeps up with the hand. */}
    <BrowserRouter useTransitions={false}>
      <App />
    </BrowserRouter>
  </StrictMode>,
);
