# Adds three Gluster hosts from one profile. One apply installs them and sets up their networks.
# Set NODE_ROOT_PASSWORD first; the simulator accepts any.
version: 1

profiles:
  storage-node:
    cluster: gluster
    rootPassword: { env: NODE_ROOT_PASSWORD }
    bonds:
      bond0: { slaves: [eth2, eth3], mode: 802.3ad, options: { miimon: 100 } }
    networks:
      ovirtmgmt: { interface: eth0 }
      storage: { interface: bond0 }

# Each host is laid over the profile key by key, so it states only what is its own.
hosts:
  gs1:
    profile: storage-node
    address: gs1.example.com
    networks:
      storage: { ipv4: 192.0.2.21/24 }
  gs2:
    profile: storage-node
    address: gs2.example.com
    networks:
      storage: { ipv4: 192.0.2.22/24 }
  gs3:
    profile: storage-node
    address: gs3.example.com
    networks:
      storage: { ipv4: 192.0.2.23/24 }
