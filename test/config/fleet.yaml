version: 1

engine:
  url: https://engine.example.com
  username: admin@internal
  password: { env: ENGINE_PASSWORD }
  caFile: engine-ca.pem
  networkCalls: auto

rollout: { maxUnavailable: 1 }
allow: [maintenance]
prune: [gluster]

profiles:
  storage-node: # Étagère 4, 東京
    cluster: gluster
    rootPassword: { env: NODE_ROOT_PASSWORD }
    bonds:
      bond0: { slaves: [eth2, eth3], mode: 802.3ad, options: { miimon: 100 } }
    networks:
      ovirtmgmt: { interface: eth0, ipv4: dhcp }
      storage: { interface: bond0 }
      vm100: { interface: eth1 }

hosts:
  gs1:
    profile: storage-node
    address: gs1.example.com
    comment: rack 4
    networks:
      storage: { ipv4: 192.0.2.11/24 }
  gs2:
    profile: storage-node
    renamedFrom: node2
    state: maintenance
    networks:
      storage: { ipv4: { address: 192.0.2.12/24, gateway: 192.0.2.1 } }
      vm100: absent
  node3: { state: absent }
