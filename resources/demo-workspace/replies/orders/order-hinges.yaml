method: orders.v2.Orders/CreateOrder
body: |
  {
    "id": "ord-1012",
    "customerId": "5120",
    "state": "STATE_PLACED",
    "priority": "PRIORITY_STANDARD",
    "items": [
      {
        "sku": "HINGE-90",
        "quantity": 4
      }
    ],
    "total": 19.2,
    "createdAt": "2026-12-24T21:20:37.856Z"
  }
status: OK
