# The demo server has no accounts, so its Echo stands in for a login and hands out a ticket.
method: playground.v1.Playground/Echo
body: |
  { "text": "ticket-{{$uuid}}" }
capture:
  ticket: response.text
