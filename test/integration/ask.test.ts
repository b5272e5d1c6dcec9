import { describe, expect, it } from "vitest";
import { oracle, SHOPS } from "../labelling/support.ts";
import { workspace } from "../support/cli.ts";
import { inTerminal } from "../support/terminal.ts";

const ASK = ["match", ...SHOPS, "--labels", "answers.csv", "--out", "matches.csv", "--ask"];

function pairIn(question: string) {
  const [, left, right] = /(\S+) in shop-a.csv.*?(\S+) in shop-b.csv/s.exec(question);
  return { left, right };
}

describe("match --ask", () => {
  it("asks ten questions, keeps each answer before the next, and writes what match does with those labels", async () => {
    const space = workspace();
    const [terminal, truly] = [inTerminal(space.folder, ASK), oracle(space)];
    const given = [];
    for (let number = 1; number <= 10; number++) {
      const { left, right } = pairIn(await terminal.question(number));
      expect(space.has("answers.csv") ? space.rows("answers.csv") : []).toEqual(given);
      given.push({ left_id: left, right_id: right, label: truly({ left, right }) });
      terminal.press(given.at(-1).label === "match" ? "y" : "N");
    }
    expect(await terminal.ended()).toBe(0);
    expect(space.rows("answers.csv")).toEqual(given);
    expect(space.read("matches.csv")).toBe(space.ok("match", ...SHOPS, "--labels", "answers.csv").stdout);
    expect(space.list()).toEqual(["answers.csv", "matches.csv"]);
    expect(terminal.raw()).toMatch(/answers.csv holds 10 answers.*selfsame audit .* --labels answers.csv/s);
  });

  it("goes back, takes unsure, passes over other keys, and stops with the results on standard output", async () => {
    const space = workspace();
    const terminal = inTerminal(space.folder, ["match", ...SHOPS, "--labels", "a.csv", "--ask", "5"], {
      redirect: "> out.csv",
    });
    const first = pairIn(await terminal.question(1));
    terminal.press("\rk\x1b[Ay");
    await terminal.question(2);
    terminal.press("b");
    expect(pairIn(await terminal.question(1))).toEqual(first);
    expect(space.rows("a.csv")).toEqual([]);
    terminal.press("u");
    expect(pairIn(await terminal.question(2))).not.toEqual(first);
    terminal.press("s");
    expect(await terminal.ended()).toBe(0);
    expect(space.rows("a.csv")).toEqual([{ left_id: first.left, right_id: first.right, label: "unsure" }]);
    expect(space.read("out.csv")).toBe(space.ok("match", ...SHOPS).stdout);
  });

  it("loses no answer at Ctrl+C, and asks none of them again", async () => {
    const space = workspace();
    const asked = [];
    for (const total of [2, 4]) {
      const terminal = inTerminal(space.folder, ASK);
      for (const number of [1, 2]) {
        asked.push(Object.values(pairIn(await terminal.question(number))).join());
        terminal.press("n");
      }
      await terminal.question(3);
      terminal.press("\x03");
      expect(await terminal.ended()).toBe(130);
      expect(terminal.text()).toContain(`answers.csv holds ${total} answers`);
    }
    expect(space.rows("answers.csv").map((row) => `${row.left_id},${row.right_id}`)).toEqual(asked);
    expect(new Set(asked).size).toBe(4);
    expect(space.list()).toEqual(["answers.csv"]);
  });

  it("takes no key for a pair that was not shown yet", async () => {
    const space = workspace();
    const terminal = inTerminal(space.folder, ASK);
    terminal.press("yyy");
    await terminal.question(1);
    terminal.press("nyy");
    await terminal.question(2);
    terminal.press("\x04");
    expect(await terminal.ended()).toBe(0);
    expect(space.rows("answers.csv").map(({ label }) => label)).toEqual(["non-match"]);
  });

  it("refuses without a terminal or a file, and makes nothing", () => {
    const { run, list } = workspace();
    expect(run(...ASK)).toMatchObject({
      status: 2,
      stdout: "",
      stderr: expect.stringMatching(/needs a terminal.*--review/s),
    });
    expect(run("match", ...SHOPS, "--ask")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("--labels answers.csv"),
    });
    expect(list()).toEqual([]);
  });
});

describe("a pair in the terminal", () => {
  const long = "with a very long description of the thing ".repeat(3);
  const table = `id,title,town\n1,Orla kettle 東京都 steel ${long}\x1b[2J,Ghent\n2,Orla kettle 東京都 copper ${long}\x1b[2J,Ghent\n`;
  const ask = (options) =>
    inTerminal(workspace({ "t.csv": table }).folder, ["match", "t.csv", "--labels", "a.csv", "--ask"], options);

  it.each([20, 45, 60, 80, 200])("fits %i columns, with only the differences marked", async (columns) => {
    const terminal = ask({ columns });
    expect(await terminal.question(1)).toMatch(/東京都.*東京都/s);
    expect(terminal.lines().filter((line) => line.isWrapped)).toEqual([]);
    const marked = terminal
      .lines()
      .flatMap((line) =>
        Array.from({ length: columns }, (_, x) => (line.getCell(x).isInverse() ? line.getCell(x).getChars() : " ")),
      );
    expect(marked.join("").match(/\S+/g).sort()).toEqual(["copper", "steel"]);
    expect(terminal.raw()).not.toContain("\x1b[2J");
  });

  it("takes a terminal of no size for one of 80 columns", async () => {
    expect(await ask({ columns: 0, rows: 0 }).question(1)).toBe(await ask({ columns: 80, rows: 24 }).question(1));
  });

  it("has its values in columns beside wide characters, and brackets where there is no colour", async () => {
    const terminal = ask({ env: { NO_COLOR: "1" } });
    expect(await terminal.question(1)).toMatch(
      /title +Orla kettle 東京都 \[\w+\].* ≠ Orla kettle 東京都 \[\w+\].*town +Ghent += Ghent/s,
    );
    const signs = terminal
      .lines()
      .flatMap((line) =>
        Array.from({ length: 100 }, (_, x) => (/[=≠]/.test(line.getCell(x).getChars()) ? [x] : [])).flat(),
      );
    expect(signs).toEqual([signs[0], signs[0]]);
  });
});
