method: orders.v2.Orders/CreateOrder
body: |
  // The customer's id has more digits than a JavaScript number holds. All of them arrive.
  {
    "customerId": {{customer}},
    "priority": "PRIORITY_EXPRESS",
    "items": [{ "sku": "BOLT-M8", "quantity": 12 }],
    "note": "Reference {{$uuid}}"
  }
expect:
  - response.customerId == {{customer}}
  - response.total > 0
capture:
  order_id: response.id
