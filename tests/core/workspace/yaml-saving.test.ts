// Saving keeps all that was not edited, or refuses: generated files, with generated edits.
import fc from "fast-check";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { requestShape } from "#main/core/workspace/files/formats.ts";
import { editText } from "#main/core/workspace/files/yaml-edit.ts";
import { parseFile } from "#main/core/workspace/files/yaml-read.ts";

const ODD_VALUES = ["007", "1.10", "9007199254740993", "0x1F", "yes", "'it''s'", '"a: b"', "~"];

/** A file in many styles. Its comments are `# OWNER/N`, where the owner is a key or a row's name. */
function generate(pick) {
  const chance = () => pick([false, false, true]);
  let count = 0;
  const comment = (owner) => `# ${owner}/${count++}`;
  const after = (owner) => (chance() ? `  ${comment(owner)}` : "");
  const above = (owner, margin) => (chance() ? `${margin}${comment(owner)}\n` : "");
  const step = pick(["  ", "    "]);
  const anchors = [];
  function scalar(values, mayAnchor = true) {
    if (anchors.length > 0 && chance() && chance()) return `*${pick(anchors)} `;
    const value = pick(values);
    if (!mayAnchor || !chance() || value === "~") return value;
    anchors.push(`a-${count++}`);
    return `&${anchors.at(-1)} ${value}`;
  }
  const text = () => scalar(ODD_VALUES.slice(0, -1));
  const extra = () => (chance() ? [`x-n: ${scalar(ODD_VALUES)}`] : []);
  const flow = (owner, parts) =>
    pick([
      () => `{${parts.join(", ")}}`,
      () => `{ ${parts.join(`,${after(owner)}\n${step}    `)} }`,
    ])();
  function group(key, parts) {
    if (chance()) return `${key}: ${flow(key, parts)}${after(key)}\n`;
    const lines = parts.map((part) => `${above(key, step)}${step}${part}${after(key)}\n`);
    return `${key}:${after(key)}\n${lines.join("")}`;
  }
  function row(name, margin) {
    const parts = [`name: ${name}`, `value: ${text()}`, ...extra()];
    if (chance()) parts.unshift("disabled: true");
    const body = chance() ? flow(name, parts) : parts.join(`${after(name)}\n${margin}  `);
    return `${pick(["", "", "\n"])}${above(name, margin)}${margin}- ${body}${after(name)}\n`;
  }
  const sections = {
    address: () => `address: ${text()}${after("address")}\n`,
    "x-own": () => `x-own:   [${scalar(ODD_VALUES)},${scalar(ODD_VALUES)}]\n`,
    tls: () =>
      pick([
        () => group("tls", [`ca: ${text()}`, ...extra()]),
        () => group("tls", ["<<: *tls", ...extra()]),
        () => `tls: *tls${after("tls")}\n`,
      ])(),
    metadata() {
      const margin = pick(["", step]);
      return `metadata:\n${["r1", "r2", "r3"].map((name) => row(name, margin)).join("")}`;
    },
    body: () => `body: ${pick(["|", "|-", ">", "|+"])}${after("body")}\n${step}{}\n${step}# text\n`,
    expect() {
      const checks = ["c1", "c2", "c3"];
      if (chance()) return `expect: [${checks.join(", ")}]${after("expect")}\n`;
      const lines = checks.map((name) => `${above(name, step)}${step}- ${name}${after(name)}\n`);
      return `expect:\n${lines.join("")}`;
    },
    capture: () => group("capture", [`id: ${text()}`, `other: ${text()}`]),
    "<<": () => "<<: *base\n",
  };
  const keys = Object.keys(sections).filter(() => !chance());
  keys.push(...keys.splice(0, pick([0, 1, 2, 3])));
  const head =
    "x-tls: &tls { ca: base, key: k, x-id: 010 } # file/tls\n" +
    "x-base: &base\n  deadline: 3\n  tls: *tls\n  address: merged\n";
  const blocks = keys.map((key) => ({ key, text: `${above("file", "")}${sections[key]()}` }));
  return { file: `${head}${blocks.map(({ text }) => text).join("")}# file/end\n`, blocks };
}

/** Each changes one key of a request, and gives the owners of the comments that may go. */
const EDITS = [
  ["address", (r) => void (r.address = "new")],
  ["address", (r) => delete r.address && ["address"]],
  ["deadline", (r) => void (r.deadline = 9)],
  ["deadline", (r) => void delete r.deadline],
  ["tls", (r) => void (r.tls = { ...r.tls, ca: "123", cert: "c" })],
  ["tls", (r) => (r.tls &&= { ...r.tls, ca: undefined, cert: "c" }) && ["tls"]],
  ["body", (r) => void (r.body = "{\n  # 1\n}\n")],
  ["capture", (r) => void (r.capture = { ...r.capture, id: "!x", added: "y" })],
  ["metadata", (r) => void r.metadata?.reverse()],
  ["metadata", (r) => void r.metadata?.push(r.metadata.shift())],
  ["metadata", (r) => void r.metadata?.forEach((row, at) => at === 1 && (row.value = "true"))],
  ["metadata", (r) => r.metadata?.filter((row) => delete row.disabled).map(({ name }) => name)],
  ["metadata", (r) => r.metadata?.length > 1 && [r.metadata.shift().name]],
  ["expect", (r) => void r.expect?.reverse()],
  ["expect", (r) => void (r.expect ??= []).unshift("!new")],
  ["expect", (r) => r.expect?.length > 1 && r.expect.splice(1, 1)],
];

/** The keys that are not Wirecall's, as another reader sees them: by owner, with their digits. */
function foreignKeys(file) {
  const all = parse(file, { schema: "failsafe", merge: true, maxAliasCount: -1 });
  const own = (map) => Object.entries(map ?? {}).filter(([key]) => key.startsWith("x-"));
  const rows = (all.metadata ?? []).map((row) => [row.name, own(row)]);
  return { top: own(all), tls: own(all.tls).sort(), ...Object.fromEntries(rows) };
}

test("a save keeps all that was not edited, or refuses", () => {
  let [saves, refusals] = [0, 0];
  const edits = fc.array(fc.constantFrom(...EDITS), { minLength: 1, maxLength: 3 });
  fc.assert(
    fc.property(fc.infiniteStream(fc.noBias(fc.nat(59))), edits, (numbers, changes) => {
      const { file, blocks } = generate(
        (choices) => choices[numbers.next().value % choices.length],
      );
      const edited = parseFile(file, "r.yaml", requestShape).data;
      const gone = changes.flatMap(([, change]) => change(edited) || []);
      const touched = blocks.filter(({ key }) => changes.some(([name]) => name === key));
      let saved;
      try {
        saved = editText(file, "r.yaml", requestShape, edited);
      } catch (error) {
        // The only reason is an edit near an anchor that is in use.
        const anchors = touched.flatMap(({ text }) => text.match(/(?<=&)a-\d+/g) ?? []);
        expect(
          anchors.some((name) => file.includes(`*${name} `)),
          file,
        ).toBe(true);
        expect(error.message).toMatch(/would alter other values/);
        return void refusals++;
      }
      saves++;
      const story = `${file}\n----\n${saved}`;
      expect(parseFile(saved, "r.yaml", requestShape).data, story).toEqual(edited);
      const [old, now] = [foreignKeys(file), foreignKeys(saved)];
      for (const owner of Object.keys(now)) expect(now[owner], story).toEqual(old[owner]);
      for (const [comment, owner] of file.matchAll(/# (\w+)\/\w+/g)) {
        if (!gone.includes(owner)) expect(saved.match(/# \w+\/\w+/g), story).toContain(comment);
      }
      for (const block of blocks.filter((one) => !touched.includes(one))) {
        expect(saved, story).toContain(block.text);
      }
      // What stands between two rows' names belongs to one of those two.
      const order = [...saved.matchAll(/(?:name: |# )(r\d)/g)].map(([, name]) => name);
      const runs = order
        .filter((name) => !gone.includes(name))
        .filter((name, at, all) => name !== all[at - 1]);
      expect(runs, story).toEqual([...new Set(runs)]);
    }),
    { numRuns: 300, seed: 17, endOnFailure: true },
  );
  expect(refusals).toBeLessThan(saves / 5);
});
