import { z } from "zod";
import { completeAt } from "../../core/codec/body/assist/complete.ts";
import { hoverAt } from "../../core/codec/body/assist/hover.ts";
import { shapesFrom } from "../../core/codec/body/assist/shape.ts";
import { exampleBody, starterBody } from "../../core/codec/body/example.ts";
import type { EngineContext } from "../context.ts";
import { operation } from "../operation.ts";
import { tabRequestShape } from "../request.ts";
import { bodyOf, checkRequest, convertBody, fillInBody } from "./body.ts";
import { previewRequest } from "./preview.ts";

const aRequest = z.object({ request: tabRequestShape });
const aPlace = aRequest.extend({ offset: z.int().min(0) });
const variables = z.array(z.object({ name: z.string(), value: z.string().optional() })).optional();

export function createArea(context: EngineContext) {
  return {
    example: operation(aRequest, async ({ request }, { signal }) => {
      const { type, language } = await bodyOf(context, request, signal);
      return exampleBody(type, { format: language, bytesAsText: true });
    }),
    starter: operation(aRequest, async ({ request }, { signal }) => {
      const { type, language } = await bodyOf(context, request, signal);
      return starterBody(type, { format: language });
    }),
    fillIn: operation(aRequest, async ({ request }, { signal }) =>
      fillInBody(await bodyOf(context, request, signal)),
    ),
    check: operation(
      aRequest.extend({ variables, syntaxOnly: z.boolean().optional() }),
      (input, { signal }) => checkRequest(context, input, signal),
    ),
    complete: operation(aPlace, async ({ request, offset }, { signal }) =>
      completeAt(await bodyOf(context, request, signal), offset),
    ),
    hover: operation(aPlace, async ({ request, offset }, { signal }) =>
      hoverAt(await bodyOf(context, request, signal), offset),
    ),
    convert: operation(
      aRequest.extend({ to: z.enum(["json", "text"]) }),
      async ({ request, to }, { signal }) =>
        convertBody(await bodyOf(context, request, signal), to),
    ),

    /** What the form needs to draw the method's request. */
    form: operation(aRequest, async ({ request }, { signal }) => {
      const { type, method, stream, schema } = await bodyOf(context, request, signal);
      return {
        input: type.typeName,
        output: method.output.typeName,
        stream,
        shapes: await shapesFrom(type, schema),
      };
    }),
    /** The same for a type that lies deeper, or in an Any. */
    shapes: operation(
      aRequest.extend({ typeName: z.string() }),
      async ({ request, typeName }, { signal }) => {
        const { schema } = await bodyOf(context, request, signal);
        return shapesFrom(
          schema.registry.getMessage(typeName) ?? (await schema.message(typeName)),
          schema,
        );
      },
    ),
    messageNames: operation(
      aRequest.extend({ query: z.string() }),
      async ({ request, query }, { signal }) => {
        const { schema } = await bodyOf(context, request, signal);
        return (await schema.search(query, { kinds: ["message"], limit: 50 })).map(
          ({ name }) => name,
        );
      },
    ),

    preview: operation(
      aRequest.extend({ reveal: z.boolean() }),
      ({ request, reveal }, { signal }) => previewRequest(context, request, reveal, signal),
    ),
  };
}
