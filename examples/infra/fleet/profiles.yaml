profiles:
  base:
    rootPassword: { env: NODE_ROOT_PASSWORD }
    bonds:
      bond0: { slaves: [eth2, eth3], mode: 802.3ad, options: { miimon: 100 } }
    networks:
      ovirtmgmt: { interface: eth0 }
      storage: { interface: bond0 }
  hypervisor:
    cluster: Default
    networks:
      vm100: { interface: eth1 }
  gluster:
    cluster: gluster
