# What `npm run demo` applies: one host changed, one added and one removed.
version: 1

profiles:
  storage-client:
    cluster: Default
    bonds:
      bond0: { slaves: [eth2, eth3], mode: 802.3ad }
    networks:
      ovirtmgmt: { interface: eth0 }
      storage: { interface: bond0 }

hosts:
  node1:
    profile: storage-client
    comment: rack 4
    networks:
      storage: { ipv4: 192.0.2.11/24 }
  node3: { state: absent }
  node4:
    profile: storage-client
    address: node4.example.com
    rootPassword: { env: NODE_ROOT_PASSWORD }
    networks:
      storage: { ipv4: 192.0.2.14/24 }
