# Each request in here logs in first, if that has not happened yet. So the folder can run alone.
needs: [auth/log-in]
variables:
  region: eu
defaults:
  metadata:
    - { name: x-echo-ticket, value: "{{ticket}}" }
    - { name: x-echo-region, value: "{{region}}" }
