# Undoes bond.yaml. A section that is written is complete: what it lacks is removed from the host.
version: 1

# Without this, apply stops before its first write and names the hazard.
allow: [detach-network]

hosts:
  node1:
    # No bonds. With this line left out, bonds would not be managed and bond0 would stay.
    bonds: {}
    networks:
      ovirtmgmt: { interface: eth0 }
