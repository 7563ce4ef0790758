import { expect, test } from "vitest";

import { recordsAsRows, toCsv } from "./csv";

test("records become a file in which no text is a formula", () => {
  const records = [
    { name: '=A1,"x"', pipe: { wall_mm: -9.5 } },
    { name: null, tags: [1, 2] },
  ];
  expect(toCsv(recordsAsRows(records))).toBe(
    `\uFEFFname,pipe.wall_mm,tags\r\n"'=A1,""x""",-9.5,\r\n,,"[1,2]"\r\n`,
  );
});
