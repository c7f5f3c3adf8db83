# Its reply must match replies/orders/order-hinges.yaml. Change the quantity to see a diff.
method: orders.v2.Orders/CreateOrder
body: |
  { "customerId": 5120, "items": [{ "sku": "HINGE-90", "quantity": 4 }] }
snapshot:
  ignore: [id, createdAt]
