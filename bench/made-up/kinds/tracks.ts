import { items, joined, type Style, some, spellings, times } from "./style.ts";
import type { Subject } from "./tables.ts";
import { newAuthor, newTitle, titleKey, writeTitle } from "./titles.ts";
import { coined, NOUNS, text, type Value } from "./values.ts";

const TAKES =
  spellings(`Live/Live Version/Live in Concert/En Vivo,Acoustic/Acoustic Version/Unplugged,Demo/Demo Version,
  Radio Edit/Edit/Radio Version,Instrumental/Instr.,Extended/Extended Version,Reprise,Part 2/Pt. 2/Pt. II,@ Remix/@ Rmx,
  @ Remix/@ Mix`);
/** These leave the recording what it is. */
const REMARKS = items("Remastered,Album Version,Original Mix,Explicit,Bonus Track");

function durationCell(seconds: number): Value {
  return (style) => {
    const all = seconds + (style.slips("rounding", 0.5) ? style.random.between(-2, 2) : 0);
    const [minutes, rest] = [Math.floor(all / 60), String(all % 60).padStart(2, "0")];
    const clock = `${minutes}:${rest}`;
    return style.always("duration", [
      clock,
      clock,
      clock,
      `00:0${clock}`,
      `${minutes}m ${rest}s`,
      `${all} s`,
      `PT${minutes}M${rest}S`,
    ]);
  };
}

/** Another take of a song is another track, even where it is as long. */
export const tracks = (columns: string): Subject => ({
  columns,
  families(scene) {
    const { random } = scene;
    const artists = times(random.pick([6, 30, 120]), () =>
      random.chance(0.5) ? newAuthor(scene) : text(`The ${coined(random)}s`),
    );
    const titles = new Set<string>();
    return () => {
      const title = random.chance(0.06)
        ? `${random.pick(["Live by the", "Radio", "Long Live the"])} ${random.pick(NOUNS)}`
        : newTitle(random);
      if (titles.has(titleKey(title))) return [];
      titles.add(titleKey(title));
      const [artist, seconds] = [random.pick(artists), random.between(130, 380)];
      const guest = random.chance(0.2) && newAuthor(scene);
      const takes = [[""], ...some(random, TAKES, random.chance(0.5) ? random.between(1, 3) : 0)];
      return takes.map((forms) => {
        const mixer = coined(random);
        const written = (style: Style) => {
          const remark = style.slips("remarks", 0.1) ? random.pick(REMARKS) : "";
          const take = style.usually("take", forms).replace("@", mixer) || remark;
          const credit =
            guest && random.chance(0.6) && `(${style.usually("credit", ["feat.", "ft.", "with"])} ${guest(style)})`;
          const tail = take && style.usually("tail", [`(${take})`, `- ${take}`, `[${take}]`]);
          return style.text(joined(" ", writeTitle(style, title), credit, tail), 0);
        };
        const length = forms[0] === "" || random.chance(0.25) ? seconds : seconds + random.between(-50, 90);
        return {
          key: `${title} ${forms[0]} ${mixer}`,
          kept: ["title"],
          cells: { title: written, artist, duration: durationCell(length) },
        };
      });
    };
  },
});
