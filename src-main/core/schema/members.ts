import type { AnyDesc, DescFile } from "@bufbuild/protobuf";

export type Declared = Exclude<AnyDesc, DescFile>;

export function childrenOf(desc: AnyDesc): Declared[] {
  switch (desc.kind) {
    case "file":
      return [...desc.services, ...desc.messages, ...desc.enums, ...desc.extensions];
    case "message": {
      const { oneofs, fields, nestedMessages, nestedEnums, nestedExtensions } = desc;
      return [...oneofs, ...fields, ...nestedMessages, ...nestedEnums, ...nestedExtensions];
    }
    case "enum":
      return [...desc.values];
    case "service":
      return [...desc.methods];
    default:
      return [];
  }
}

/** Every declaration inside one, parents first. */
export function descendantsOf(desc: AnyDesc): Declared[] {
  return childrenOf(desc).flatMap((child) => [child, ...descendantsOf(child)]);
}
