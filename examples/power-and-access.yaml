# Power management, tags and permissions. Set BMC_PASSWORD first; the simulator accepts any.
version: 1

hosts:
  node1:
    powerManagement:
      enabled: true
      agents:
        - type: ipmilan
          address: 198.51.100.201
          username: fence
          # The engine never shows a password. To send a new one, plan with --push-passwords.
          password: { env: BMC_PASSWORD }
          options: { lanplus: 1 }
    # The whole list: other tags are taken off the host, and missing ones are created.
    tags: [rack4, production]
    # Granted when missing, never revoked.
    permissions:
      - { role: HostAdmin, user: admin@internal }
