import "./ui/fonts.css";
import "./ui/tokens.css";
import "./ui/base.css";
import { mount } from "svelte";
import { host } from "./bridge/host.ts";
import App from "./shell/App.svelte";
import { runCommand } from "./shell/commands.ts";
import type { Feature } from "./shell/feature.ts";
import { openPaths } from "./shell/opening.ts";
import { install } from "./shell/registry.ts";
import { shellFeature } from "./shell/shell-commands.ts";
import { firstPaint } from "./ui/first-paint.ts";
import { keepFocus } from "./ui/keep-focus.ts";
import { showError } from "./ui/toasts.ts";

const found = import.meta.glob<Feature>("./features/*/feature.ts", {
  eager: true,
  import: "feature",
});
const features = [shellFeature, ...Object.values(found)].filter(
  ({ needsFullAccess }) => !(needsFullAccess && host.restricted),
);

window.addEventListener("unhandledrejection", (event) => showError(event.reason));
keepFocus();
install(features);
mount(App, { target: document.getElementById("wirecall") ?? document.body });
runCommand("request.address");

// Paths wait for the features to start, so that they open beside the restored tabs. A top-level await
// here would never end, since what the features load imports this module's chunk.
const started = features.map(({ start }) => firstPaint.then(start));
void Promise.all(started.map((done) => done.catch(showError))).then(() => {
  host.onEvent((event) => (event.type === "open" ? openPaths(event.paths) : runCommand(event.id)));
});
