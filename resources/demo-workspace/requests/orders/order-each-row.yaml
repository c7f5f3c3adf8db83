# A run sends it once for each row. Send uses the row that is picked above the body.
method: orders.v2.Orders/CreateOrder
data: data/orders.csv
body: |
  {
    "customerId": {{customer}},
    "items": [{ "sku": "{{sku}}", "quantity": {{quantity}} }],
    "labels": { "postcode": "{{postcode}}" }
  }
expect:
  - response.total == {{total}}
  - size(response.labels.postcode) == 5
