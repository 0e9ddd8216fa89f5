hosts:
  node1:
    profile: [base, hypervisor]
    address: node1.example.com
    networks:
      storage: { ipv4: 192.0.2.11/24 }
  node2:
    profile: [base, hypervisor]
    address: node2.example.com
    networks:
      storage: { ipv4: 192.0.2.12/24 }
  node3:
    profile: [base, hypervisor]
    address: node3.example.com
    networks:
      storage: { ipv4: 192.0.2.13/24 }
