# Takes an empty engine to three hosts for VMs and Gluster, with active storage, on any engine version.
version: 1

dataCenters:
  Default:
    networks:
      storage: { vlan: 20, mtu: 9000, vm: false }
    storageDomains:
      # Once the hosts serve a Gluster volume, a "glusterfs" domain can use it.
      data1: { nfs: { address: 192.0.2.200, path: /export/data1 } }

clusters:
  gluster:
    dataCenter: Default
    cpuType: Intel Nehalem Family
    services: [virt, gluster]
    networks:
      storage: { required: true }
    # On API v4, add "roles: { gluster: storage }" to put the bricks on that network.

hosts:
  gs[1:3]:
    address: "{name}.example.com"
    cluster: gluster
    rootPassword: { env: NODE_ROOT_PASSWORD }
    bonds:
      bond0: { slaves: [eth2, eth3], mode: 802.3ad }
    networks:
      storage: { interface: bond0, ipv4: 192.0.2.10+n/24 }
