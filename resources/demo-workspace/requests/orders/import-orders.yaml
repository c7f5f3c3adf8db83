method: orders.v2.Orders/ImportOrders
body: |
  // A stream's messages follow one another.
  { "customerId": 1, "items": [{ "sku": "BOLT-M8", "quantity": 1 }] }
  { "customerId": 2, "items": [{ "sku": "BOLT-M8", "quantity": 2 }] }
expect:
  - size(response.orderIds) == 2
