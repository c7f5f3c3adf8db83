order: [create-order, get-order, get-unknown-order, import-orders, order-each-row, order-hinges]
