import { expect, it } from "vitest";
import { treeRows } from "#main/engine/schema/tree.ts";

const services = (names: string[]) =>
  names.map((name) => ({
    name,
    methods: ["Get", "List", "Delete"].map((name) => ({ name, kind: "unary", deprecated: false })),
  }));
const drawn = (names: string[], view = {}) =>
  treeRows(services(names), { filter: "", toggled: [], ...view }).map(
    ({ depth, label }) => " ".repeat(depth) + label,
  );

const CLOUD = Array.from({ length: 25 }, (_, n) => `p${n + 10}`).flatMap((product) =>
  ["v1", "v2"].map((version) => `google.cloud.${product}.${version}.Admin`),
);
const MANY = ["google.ads.googleads.v21.services.Campaigns", ...CLOUD, "google.cloud.Locations"];

it("lists services by their own names, under their packages", () => {
  const toggled = ["a.v1.One", "a.v1.Two", "b.One", "Bare"].map((name) => [name, false]);
  expect(drawn(["a.v1.One", "b.One", "a.v1.Two", "Bare"], { toggled })).toEqual([
    "a.v1",
    " One",
    " Two",
    "b",
    " One",
    "(no package)",
    " Bare",
  ]);
});

it("nests many packages by the parts of their names, and joins parts that do not branch", () => {
  expect(drawn(MANY)).toEqual(["google", " ads.googleads.v21.services", " cloud"]);
});

it("opens the way to the chosen method, and no other", () => {
  expect(drawn(MANY, { selected: "google.cloud.p10.v2.Admin/Get" }).slice(2, 12)).toEqual([
    " cloud",
    "  Locations",
    "  p10",
    "   v1",
    "   v2",
    "    Admin",
    "     Get",
    "     List",
    "     Delete",
    "  p11",
  ]);
});

it("lists a filter's few packages by their whole names", () => {
  expect(drawn(MANY, { filter: "p33.v1 list" })).toEqual([
    "google.cloud.p33.v1",
    " Admin",
    "  List",
  ]);
});
