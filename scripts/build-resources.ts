import { mkdirSync } from "node:fs";

mkdirSync("out/resources", { recursive: true });
