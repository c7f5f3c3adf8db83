import { AsyncResource } from "node:async_hooks";

const prototype = AsyncResource.prototype as { bind: unknown };

function plainBind(
  this: AsyncResource,
  work: (...args: unknown[]) => unknown,
  self?: unknown,
): (...args: unknown[]) => unknown {
  const run = this.runInAsyncScope.bind(this);
  return function (this: unknown, ...args: unknown[]): unknown {
    return run(work, self ?? this, ...args);
  };
}

/**
 * Node binds a function for each HTTP/2 request, and gives it a deprecated property whose making
 * costs a tenth of a whole call. For this one synchronous step, it binds without that.
 */
export function withPlainAsyncBind<T>(request: () => T): T {
  const { bind } = prototype;
  prototype.bind = plainBind;
  try {
    return request();
  } finally {
    prototype.bind = bind;
  }
}
