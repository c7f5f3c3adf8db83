import { AsyncResource } from "node:async_hooks";

/**
 * Node binds a function for each HTTP/2 request, and gives each a deprecated property whose making
 * costs a tenth of a whole call. Nothing in this program reads that property. This changes the
 * process, so it is for a command that serves many calls, and never for the library.
 */
export function usePlainAsyncBind(): void {
  Object.assign(AsyncResource.prototype, {
    bind(this: AsyncResource, work: (...args: unknown[]) => unknown, self?: unknown) {
      const run = this.runInAsyncScope.bind(this);
      return function (this: unknown, ...args: unknown[]): unknown {
        return run(work, self ?? this, ...args);
      };
    },
  });
}
