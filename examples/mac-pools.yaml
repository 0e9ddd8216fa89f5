# A MAC pool of its own for the VMs of one cluster. A cluster has its own pool from engine 4.1.
version: 1

macPools:
  prod:
    description: Production VMs
    ranges:
      - { from: "56:6f:00:00:00:00", to: "56:6f:00:00:ff:ff" }
    allowDuplicates: false

clusters:
  Default: { macPool: prod }
