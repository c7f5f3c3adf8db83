name: Who am I
method: playground.v1.Playground/Inspect
expect:
  - headers["x-echo-ticket"] == "{{ticket}}"
  - headers["x-echo-region"] == "eu"
