hosts:
  gs1:
    profile: [base, gluster]
    address: gs1.example.com
    networks:
      storage: { ipv4: 192.0.2.21/24 }
  gs2:
    profile: [base, gluster]
    address: gs2.example.com
    networks:
      storage: { ipv4: 192.0.2.22/24 }
  gs3:
    profile: [base, gluster]
    address: gs3.example.com
    networks:
      storage: { ipv4: 192.0.2.23/24 }
