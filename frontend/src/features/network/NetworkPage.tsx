import { Route, Routes } from "react-router";

import { DrawPage } from "./DrawPage";
import { NetworkHome } from "./NetworkHome";
import { UploadPage } from "./UploadPage";

export default function NetworkPage() {
  return (
    <Routes>
      <Route path="draw" element={<DrawPage />} />
      <Route path="uploads/:id" element={<UploadPage />} />
      <Route path="*" element={<NetworkHome />} />
    </Routes>
  );
}
