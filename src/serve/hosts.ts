export function isLoopback(address: string): boolean {
  return /^(?:(?:::ffff:)?127(?:\.\d{1,3}){3}|::1)$/i.test(address);
}

/**
 * Any website can point a name of its own at 127.0.0.1 and then read the answers, but its requests carry that name.
 * The port is left open, for tunnels.
 */
export function namesThisMachine(hostHeader = ''): boolean {
  const name = hostHeader.replace(/:\d*$/, '');
  return /^(?:[\w-]+\.)*localhost\.?$/i.test(name) || isLoopback(name.replace(/^\[(.*)\]$/, '$1'));
}
