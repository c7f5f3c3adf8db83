method: grpc.health.v1.Health/Check
expect:
  - response.status == "SERVING"
