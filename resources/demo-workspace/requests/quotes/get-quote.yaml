method: market.v1.Quotes/GetQuote
body: |
  { "symbol": "{{symbol}}" }
expect:
  - response.bid <= response.ask
