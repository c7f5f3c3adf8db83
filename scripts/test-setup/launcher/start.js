// Does for the pinned runtime what Electron's default app does: `electron [-r module] FOLDER`.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { app } from "electron";

const words = process.argv.slice(1);
const isRequired = (_, at) => words[at - 1] === "-r";
const folder = resolve(words.find((word, at) => !word.startsWith("-") && !isRequired(word, at)));
const { main, name, productName, version } = JSON.parse(readFileSync(`${folder}/package.json`));

process.defaultApp = true;
app.setName(productName ?? name);
app.setVersion(version);
app.setAppPath(folder);
words.filter(isRequired).forEach((module) => createRequire(import.meta.url)(module));
// Electron does not become ready until this has loaded.
await import(pathToFileURL(resolve(folder, main)).href);
