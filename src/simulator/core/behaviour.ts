/** Ways in which one host misbehaves. Counts go down as they are used; `Infinity` means always. */
export interface HostBehaviour {
  /** The SSH step of adding the host fails, and so does a later installation. */
  sshFails?: "connect" | "authenticate";
  /** The only root password that the machine accepts. By default it accepts any. */
  rootPassword?: string;
  /** The only SSH fingerprint that the machine has. By default any that is sent is right. */
  fingerprint?: string;
  /** This many installations end in `install_failed`, with events that say why. */
  installFailures?: number;
  /** This many installations cannot set up the management network. They log 505 and end in `non_operational`. */
  managementNetworkFailures?: number;
  /** The agent stays silent after this many installations, or upgrades without a reboot. The host ends `non_responsive`. */
  agentStartFailures?: number;
  /** This many reboots at the end of an installation or upgrade cannot be started, which ends in `install_failed`. */
  rebootFailures?: number;
  /** How long an installation, upgrade or enrolment works on the machine. The default is two transitions. */
  playbookMs?: number;
  /** How long the machine takes to boot; `Infinity` means for ever. The engine goes on by its own timer meanwhile. */
  bootMs?: number;
  /** After an installation or a reboot the host is `non_responsive` for this long. */
  slowRebootMs?: number;
  /** A deactivated host stays in `preparing_for_maintenance`. */
  stuckPreparing?: boolean;
  /** This many Gluster heal checks refuse a deactivation. Engines 3.x run none; 4.5 needs `stop_gluster_service`. */
  healingRefusals?: number;
  /** How long after `maintenance` the engine stops Gluster and marks the bricks down. By default it does so at once. */
  glusterStopMs?: number;
  /** This many stops of Gluster fail, and the engine activates the host again. */
  glusterStopFailures?: number;
  /** This many moves into or out of a Gluster cluster fail at its peers, and the host stays where it was. */
  peerFailures?: number;
  /** On 4.2 and 4.3, a running image transfer refuses this many deactivations. */
  imageTransferRefusals?: number;
  /** The bricks have entries to heal. The engine learns of it, and of its end, only when it renews its figures. */
  healing?: boolean;
  /** This many network changes fail on the machine, which stays as it was. */
  networkFailures?: number;
  /** As `networkFailures`, but only for changes that the engine pushes in the background. */
  pushFailures?: number;
  /** The host reaches no storage server, and sees no LUN. */
  storageUnreachable?: boolean;
  /** The iSCSI target refuses every login, and the engine gives no reason. */
  iscsiLoginFails?: boolean;
  /** Putting the management network on a bond, or changing the bond under it, cuts the host off. */
  switchRejectsBond?: boolean;
  /** These networks come out of sync from every call that applies them. */
  neverInSync?: readonly string[];
  /** This many writes to the host are refused with the engine's "busy" 409. Tags and permissions take no lock. */
  busyWrites?: number;
  /** `commitnetconfig` fails. */
  commitFails?: boolean;
  /** `commit_on_success` is accepted, and nothing is saved. The default is true below cluster level 4.3. */
  commitOnSuccessIgnored?: boolean;
  /** How long bricks stay down once the host is up again. The default is one transition. */
  brickReturnMs?: number;
  /** Further kernel defaults for bond options, which hosts from level 3.6 leave out of their report. */
  bondDefaults?: Readonly<Record<string, string>>;
  /** Bond options that the host takes besides the usual ones, as newer hosts take `arp_missed_max`. */
  extraBondOptions?: readonly string[];
  /** An IPv6 router advertises itself on these networks. */
  routerAdvertisements?: readonly string[];
  /** A new or changed LACP bond has found no partner yet when its network call ends. The next refresh shows one. */
  slowLacp?: boolean;
  /** This many upgrades end in `install_failed`. */
  upgradeFailures?: number;
  /** Every check for updates fails. */
  upgradeCheckFails?: boolean;
  /** This many certificate enrolments end in `install_failed`. */
  enrollFailures?: number;
  /** A task fails in this many enrolments. Engine 4.5 then leaves the host `installing` until it is activated. */
  enrollTaskFailures?: number;
  /** The fence device does not answer. */
  fenceFails?: boolean;
}

/** Uses up one occurrence of a counted behaviour, and says whether there was one. */
export function consume(
  behaviour: HostBehaviour,
  key: "busyWrites" | Extract<keyof HostBehaviour, `${string}${"Failures" | "Refusals"}`>,
): boolean {
  const left = behaviour[key] ?? 0;
  if (left <= 0) return false;
  behaviour[key] = left - 1;
  return true;
}
