method: orders.v2.Orders/GetOrder
body: |
  { "id": "ord-0" }
expect:
  - status == "NOT_FOUND"
