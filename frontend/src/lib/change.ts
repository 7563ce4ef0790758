import { useMutation, useQueryClient } from "@tanstack/react-query";

/** A change to the network's data. It can show on any screen, so everything is then read again. */
export function useChange<Result, Input = void>(
  change: (input: Input) => Promise<Result>,
  onDone?: (result: Result) => void,
) {
  const queryClient = useQueryClient();
  return useMutation({
    mutationFn: change,
    onSuccess: (result) => {
      onDone?.(result);
      // After the next render, so that nothing asks again for what was just deleted.
      setTimeout(() => void queryClient.invalidateQueries(), 50);
    },
  });
}
