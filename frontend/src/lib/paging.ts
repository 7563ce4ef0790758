import { useState } from "react";

export const PAGE_SIZE = 50;

export interface Paging {
  page: number;
  setPage: (page: number) => void;
  /** The query parameters that ask for this page. */
  window: { limit: number; offset: number };
}

/** The page of a list. It returns to `firstPage` whenever that or the list's filters change. */
export function usePaging(filters: object = {}, firstPage = 0): Paging {
  const key = JSON.stringify([filters, firstPage]);
  const [chosen, setChosen] = useState({ key, page: firstPage });
  if (chosen.key !== key) setChosen({ key, page: firstPage });
  const page = chosen.key === key ? chosen.page : firstPage;
  return {
    page,
    setPage: (next) => setChosen({ key, page: next }),
    window: { limit: PAGE_SIZE, offset: page * PAGE_SIZE },
  };
}
