# Takes an empty engine to two clusters, six networks, twelve hosts with bonds and fence agents, and active storage.
version: 1

dataCenters:
  Default:
    networks:
      storage: { vlan: 20, mtu: 9000, vm: false }
      migration: { vlan: 30, mtu: 9000, vm: false }
      display: { vlan: 40, vm: false }
      vm100: { vlan: 100 }
      vm200: { vlan: 200 }
      vm300: { vlan: 300 }
    storageDomains:
      data1: { nfs: { address: 192.0.2.200, path: /export/data1 } }

clusters:
  compute:
    dataCenter: Default
    cpuType: Intel Nehalem Family
    services: [virt]
    networks: { storage: { required: true }, migration: {}, display: {}, vm100: {}, vm200: {}, vm300: {} }
    roles: { migration: migration, display: display }
  gluster:
    dataCenter: Default
    services: [gluster]
    networks: { storage: { required: true } }
    roles: { gluster: storage }

profiles:
  node:
    address: "{name}.example.com"
    rootPassword: { env: NODE_ROOT_PASSWORD }
    bonds:
      bond0: { slaves: [eth2, eth3], mode: 802.3ad }
    networks:
      ovirtmgmt: { interface: eth0 }
      storage: { interface: bond0, ipv4: { netmask: 24 } }
    powerManagement:
      enabled: true
      agents:
        - { type: ipmilan, address: "{name}-bmc.example.com", username: fence, password: { env: BMC_PASSWORD } }

hosts:
  hv[01:09]:
    profile: node
    cluster: compute
    networks:
      storage: { ipv4: 192.0.2.10+n }
      migration: { interface: bond0, ipv4: 198.51.100.10+n/24 }
      display: { interface: eth1, ipv4: 203.0.113.10+n/24 }
      vm100: { interface: bond0 }
      vm200: { interface: bond0 }
      vm300: { interface: bond0 }
  gs[01:03]:
    profile: node
    cluster: gluster
    networks:
      storage: { ipv4: 192.0.2.100+n }
