import Button, { type ButtonProps } from "@mui/material/Button";
import { useRef } from "react";

interface FileButtonProps extends ButtonProps {
  multiple?: boolean;
  onFiles: (files: File[]) => void;
}

export function FileButton({ multiple, onFiles, ...button }: FileButtonProps) {
  const input = useRef<HTMLInputElement>(null);
  return (
    <>
      <Button {...button} onClick={() => input.current?.click()} />
      <input
        ref={input}
        hidden
        type="file"
        multiple={multiple}
        onChange={({ target }) => {
          if (target.files?.length) onFiles([...target.files]);
          // Or choosing the same file again, once it is mended, would do nothing.
          target.value = "";
        }}
      />
    </>
  );
}
