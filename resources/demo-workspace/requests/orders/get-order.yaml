method: orders.v2.Orders/GetOrder
body: |
  // "Create order" captures this id, so send that first.
  { "id": "{{order_id}}" }
expect:
  - response.id == "{{order_id}}"
  - response.priority == "PRIORITY_EXPRESS"
