order: [orders, quotes, account, auth, smoke-checks]
