// Writes out/THIRD-PARTY-NOTICES.txt, with the licence of all that the build copied from others.
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { packagePath } from "../src-main/core/resources.ts";

/** As Vite lists each package of a bundle. */
interface Licence {
  name: string;
  version: string;
  identifier?: string;
  text?: string;
}

/** What no bundle's code shows: fonts, and the sources of the built-in schemas. */
const OTHER_PACKAGES = [
  "@fontsource-variable/inter",
  "@fontsource-variable/jetbrains-mono",
  "@bufbuild/protovalidate",
  "@grpc/reflection",
  "google-proto-files",
  "grpc-health-check",
  "protoc",
];
const RULE = "=".repeat(80);

const readJson = <T>(path: string): T => JSON.parse(readFileSync(path, "utf8")) as T;

function textsOf(name: string, wanted: RegExp): string[] {
  const folder = packagePath("node_modules", name);
  return (existsSync(folder) ? readdirSync(folder, { withFileTypes: true }) : [])
    .filter((entry) => entry.isFile() && wanted.test(entry.name))
    .map((entry) => readFileSync(packagePath("node_modules", name, entry.name), "utf8").trim());
}

function licenceOf(name: string): Licence {
  const manifest = packagePath("node_modules", name, "package.json");
  const { version, license } = readJson<{ version: string; license?: string }>(manifest);
  return { name, version, identifier: license, text: textsOf(name, /^licen[cs]e/i)[0] };
}

/** protoc's package has no licence file, so this comes from the head of one of Google's own. */
function protobufLicence(): Licence {
  const proto = readFileSync(
    packagePath("node_modules/protoc/include/google/protobuf/any.proto"),
    "utf8",
  );
  const text = proto.slice(0, proto.indexOf("\n\n")).replace(/^\/\/ ?/gm, "");
  return { ...licenceOf("protoc"), name: "Protocol Buffers", identifier: "BSD-3-Clause", text };
}

function sectionOf({ name, version, identifier, text }: Licence): string {
  if (!identifier && !text) throw new Error(`${name} states no licence.`);
  const terms = text ?? `Its package has no licence file. ${identifier} applies.`;
  const notices = textsOf(name, /^(notice|third-?party-?notices)/i);
  const title = `${RULE}\n${name} ${version}${identifier ? ` (${identifier})` : ""}\n${RULE}`;
  return [title, terms, ...notices].join("\n\n");
}

const bundled = ["main", "cli", "preload", "renderer"].flatMap((part) =>
  readJson<Licence[]>(packagePath("out", part, "licenses.json")),
);
const all = [...bundled, ...OTHER_PACKAGES.map(licenceOf), protobufLicence()];
const byName = new Map(all.map((licence) => [`${licence.name} ${licence.version}`, licence]));
const sections = [...byName]
  .sort(([a], [b]) => (a < b ? -1 : 1))
  .map(([, each]) => sectionOf(each));
const lead = "Wirecall includes the following works of others, under these terms.";
writeFileSync(packagePath("out/THIRD-PARTY-NOTICES.txt"), `${[lead, ...sections].join("\n\n")}\n`);
