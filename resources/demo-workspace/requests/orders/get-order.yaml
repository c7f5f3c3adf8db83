method: orders.v2.Orders/GetOrder
needs: [orders/create-order]
body: |
  // "Create order" captures this id. It is needed, so Send runs it first.
  { "id": "{{order_id}}" }
expect:
  - response.id == "{{order_id}}"
  - response.priority == "PRIORITY_EXPRESS"
