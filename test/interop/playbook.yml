# One ovirt_host task and one ovirt_host_network task for each host of the inventory.
# The engine comes from OVIRT_URL, OVIRT_USERNAME and OVIRT_PASSWORD. No host is ever contacted.
- name: Build hosts with a bond and four networks
  hosts: all
  connection: local
  gather_facts: false
  tasks:
    - name: Log in
      ovirt.ovirt.ovirt_auth:
      run_once: true

    - name: Configure
      block:
        - name: Host
          ovirt.ovirt.ovirt_host:
            auth: "{{ ovirt_auth }}"
            name: "{{ inventory_hostname }}"
            address: "{{ inventory_hostname }}.example.com"
            cluster: Default
            password: "{{ lookup('ansible.builtin.env', 'ROOT_PASSWORD') }}"
            comment: Storage node
            spm_priority: 7
            poll_interval: "{{ poll_seconds | default(omit) }}"

        - name: Networks
          ovirt.ovirt.ovirt_host_network:
            auth: "{{ ovirt_auth }}"
            name: "{{ inventory_hostname }}"
            bond:
              name: bond0
              mode: "{{ bond_mode }}"
              interfaces: [eth2, eth3]
            networks:
              - name: storage
                boot_protocol: static
                address: "{{ storage_address }}"
                netmask: "{{ storage_netmask | default('255.255.0.0') }}"
                gateway: 198.18.0.1
              - { name: migration, boot_protocol: dhcp }
              - { name: vm100, boot_protocol: none }
              - { name: vm200, boot_protocol: none }
            check: true
            save: true
      always:
        - name: Log out
          ovirt.ovirt.ovirt_auth:
            state: absent
            ovirt_auth: "{{ ovirt_auth }}"
          run_once: true
