// What must have run before a request: its own `needs`, and those of the folders around it.
import { statSync } from "node:fs";
import { posix } from "node:path";
import { WirecallError } from "../../errors.ts";
import { nearestNames } from "../../suggest.ts";
import { folderShape } from "../files/formats.ts";
import { FOLDER_FILE, foldersDownTo, isWithin, isYaml, parentOf } from "../files/layout.ts";
import { REQUESTS } from "../files/layout.ts";
import { readRequest } from "../files/request.ts";
import { loadFile, locate } from "../files/store.ts";
import { listMembers } from "../files/tree.ts";
import { needName } from "./need-names.ts";

/** A request, or a tab that stands in a folder and has no file. */
export interface Needing {
  path?: string;
  folder: string;
  needs?: string[];
}

export interface Needs {
  /** The requests to run first, directly or not, each after what it needs. Throws for a circle. */
  of(request: Needing | string): string[];
  /** The requests that a list of needs names. A folder stands for all that it holds. */
  named(needs?: string[]): string[];
}

function requestsIn(root: string, folder: string): string[] {
  const order = loadFile(root, `${folder}/${FOLDER_FILE}`, folderShape)?.data.order;
  return listMembers(root, folder, order).flatMap((member) => {
    const path = `${folder}/${member.name}`;
    return member.isDirectory() ? requestsIn(root, path) : [path];
  });
}

/** The request or folder that an entry of `needs` names, if there is one. */
function findNeed(root: string, written: string): string | undefined {
  const name = posix.normalize(written.trim().replaceAll("\\", "/")).replace(/^\/|\/$/g, "");
  return [`${REQUESTS}/${name}`, name]
    .filter((path) => posix.normalize(path).startsWith(`${REQUESTS}/`) && name !== ".")
    .flatMap((path) => (isYaml(path) ? [path] : [`${path}.yaml`, `${path}.yml`, path]))
    .find((path) => {
      const stats = statSync(locate(root, path), { throwIfNoEntry: false });
      return isYaml(path) ? stats && !path.endsWith(`/${FOLDER_FILE}`) : stats?.isDirectory();
    });
}

function unknownNeed(root: string, written: string, file: string | undefined): WirecallError {
  const names = requestsIn(root, REQUESTS).map(needName);
  const [near = names.find((name) => name.endsWith(`/${needName(written)}`))] = nearestNames(
    written,
    names,
  );
  return new WirecallError("workspace", `"needs" names "${written}", which is no request.`, {
    fix: near ? `Did you mean "${near}"?` : `Write a path under ${REQUESTS}/, such as auth/login.`,
    place: file === undefined ? undefined : { file },
  });
}

function circle(chain: string[]): WirecallError {
  const message = `These requests need each other in a circle: ${chain.map(needName).join(" → ")}.`;
  return new WirecallError("workspace", message, {
    fix: 'Take one of them out of "needs", in its request or in a folder.yaml.',
  });
}

/** Reads each file once, so it serves one run or one Send. */
export function readNeeds(root: string): Needs {
  const lists = new Map<string, string[]>();
  const serving = new Map<string, Set<string>>();

  function named(entries: string[] = [], file?: string): string[] {
    return entries
      .filter((written) => written.trim() !== "")
      .flatMap((written) => {
        const path = findNeed(root, written);
        if (path !== undefined && isYaml(path)) return [path];
        const inside = path === undefined ? [] : requestsIn(root, path);
        if (inside.length === 0) throw unknownNeed(root, written, file);
        return inside.filter((other) => other !== file);
      });
  }

  function listed(file: string, read: () => string[] | undefined): string[] {
    return lists.get(file) ?? (lists.set(file, named(read(), file)).get(file) as string[]);
  }

  const ofFolder = (folder: string): string[] => {
    const file = `${folder}/${FOLDER_FILE}`;
    return listed(file, () => loadFile(root, file, folderShape)?.data.needs);
  };

  const ofFile = (path: string): string[] =>
    listed(path, () => {
      try {
        return readRequest(root, path).spec.needs;
      } catch {
        // It fails when its turn comes, and so does what needs it.
        return undefined;
      }
    });

  /** A folder's need that lies inside it, with all that this needs in turn. */
  function setUp(folder: string, need: string): Set<string> {
    const key = `${folder}\n${need}`;
    const known = serving.get(key);
    if (known) return known;
    const found = new Set([need]);
    for (const path of found) {
      for (const other of foldersDownTo(parentOf(path))) {
        if (other === folder) continue;
        // An outer folder is set up before an inner one.
        const isLater = (next: string): boolean => isWithin(other, folder) && isWithin(next, other);
        for (const next of ofFolder(other)) if (!isLater(next)) found.add(next);
      }
      for (const next of ofFile(path)) found.add(next);
    }
    return serving.set(key, found).get(key) as Set<string>;
  }

  /** A request that sets its own folder up takes only the needs that are listed before it. */
  function inherited({ path = "", folder }: Needing): string[] {
    return foldersDownTo(folder).flatMap((around) => {
      const needs = ofFolder(around);
      const own = needs.findIndex(
        (need) => isWithin(need, around) && setUp(around, need).has(path),
      );
      return own === -1 ? needs : needs.slice(0, own);
    });
  }

  const ofSaved = (path: string): string[] => [
    ...inherited({ path, folder: parentOf(path) }),
    ...ofFile(path),
  ];

  return {
    named,
    of(request) {
      const order = new Set<string>();
      function visit(needs: string[], chain: string[]): void {
        for (const need of needs) {
          if (chain.includes(need)) throw circle([...chain.slice(chain.indexOf(need)), need]);
          if (order.has(need)) continue;
          visit(ofSaved(need), [...chain, need]);
          order.add(need);
        }
      }
      if (typeof request === "string") visit(ofSaved(request), [request]);
      else {
        const { path = "", needs } = request;
        visit([...inherited(request), ...named(needs, request.path)], [path]);
      }
      return [...order];
    },
  };
}
