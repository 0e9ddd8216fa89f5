# IPv6 beside IPv4, DNS servers and custom properties. These need API v4; on v3 the plan refuses the file.
version: 1

# The DNS servers sit on the management network.
allow: [management-network]

hosts:
  node1:
    networks:
      ovirtmgmt:
        interface: eth0
        dns: [192.0.2.53, 2001:db8::53]
      storage:
        interface: eth2
        ipv4: 192.0.2.11/24
        ipv6: 2001:db8:20::11/64
      vm100:
        interface: eth1
        properties: { bridge_opts: forward_delay=1500 }
