import { formatAddress, type Address } from '../../actors/network.js';
import { Partitions } from '../partitions.js';

interface Owner {
  readonly name: string;
  /** Set for the dialling end of a connection. */
  readonly link?: string;
}

/** Which of this process's hosts owns which socket, so that the journal can name both ends. */
export class Directory {
  readonly partitions = new Partitions();
  private readonly owners = new Map<string, Owner>();
  private readonly reserved = new Map<string, Owner>();

  /** A member is known by its port before it binds, and after it dies. */
  reserve(address: Address, name: string): void {
    this.reserved.set(formatAddress(address), { name });
  }

  /** Returns the function that takes the entry out again. */
  register(address: Address, owner: Owner): () => void {
    const key = formatAddress(address);
    this.owners.set(key, owner);
    return () => this.owners.get(key) === owner && this.owners.delete(key);
  }

  /**
   * The name of the host at an address. One from outside this process is named by the address
   * itself.
   */
  lookUp(address: Address): Required<Owner> {
    const key = formatAddress(address);
    const { name = key, link = key } = this.owners.get(key) ?? this.reserved.get(key) ?? {};
    return { name, link };
  }
}
