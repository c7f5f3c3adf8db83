method: market.v1.Quotes/Subscribe
body: |
  { "symbols": ["{{symbol}}"], "interval": "0.05s" }
expect:
  - size(responses) == 3
  - responses.all(quote, quote.symbol == "{{symbol}}")
until:
  messages: 3
