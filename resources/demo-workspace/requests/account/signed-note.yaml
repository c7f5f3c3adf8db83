method: playground.v1.Playground/Echo
body: |
  // Values are computed with CEL, or made up. A run with a seed makes up the same ones each time.
  {
    "text": "{{= hex(hmacSha256(ticket, region))}}",
    "limit": {{= 6 * 7}},
    "tags": ["{{$randomFirstName}}", "{{$randomEmail}}", "{{$braces}}not a variable}}"],
    "wellKnown": { "at": "{{= now + duration('24h')}}" }
  }
expect:
  - size(response.text) == 64
  - response.limit == 42
  - response.tags[1].contains("@")
