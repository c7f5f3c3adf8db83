order: [create-order, get-order, get-unknown-order, import-orders]
