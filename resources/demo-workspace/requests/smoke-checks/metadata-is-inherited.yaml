method: playground.v1.Playground/Inspect
expect:
  - headers["x-echo-team"] == "payments"
