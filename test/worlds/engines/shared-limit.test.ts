import { describe, expect, it } from 'vitest';
import { SharedLimit } from '../../../src/worlds/engines/shared-limit.js';

function limitOf(total: number, share: number) {
  const evicted: string[] = [];
  const limit = new SharedLimit<string, string>({ total, share, evict: (i) => evicted.push(i) });
  const grab = (client: string) => {
    let count = 0;
    while (limit.take(client, `${client}${count}`)) count++;
    return count;
  };
  const leave = (client: string) => limit.heldBy(client).forEach((item) => limit.release(item));
  return { limit, evicted, grab, leave };
}

describe('a shared limit', () => {
  it('gives each its share, and keeps the last tenth for those who hold nothing', () => {
    const { grab } = limitOf(20, 10);
    expect(['a', 'b', 'c', 'd', 'e'].map(grab)).toEqual([10, 8, 1, 1, 0]);
  });

  it('has the space of a deleted item again', () => {
    const { limit, grab, evicted } = limitOf(2, 2);
    grab('a');
    limit.delete('a0');
    expect([grab('b'), limit.heldBy('a'), evicted]).toEqual([1, ['a1'], []]);
  });

  it('evicts only for space, and from whoever left most behind', () => {
    const { limit, grab, leave, evicted } = limitOf(5, 4);
    limit.take('ann', 'hers');
    leave('ann');
    grab('hog');
    leave('hog');
    expect(evicted).toEqual([]);
    limit.take('bob', 'one');
    limit.take('bob', 'two');
    expect(evicted).toEqual(['hog0', 'hog1']);
  });

  it('does not evict an item that was taken up again', () => {
    const { limit, grab, leave, evicted } = limitOf(2, 2);
    grab('a');
    leave('a');
    limit.take('b', 'a0');
    expect([grab('c'), evicted]).toEqual([1, ['a1']]);
  });

  it('holds an item for a client past its share, and then does not evict it', () => {
    const { limit, grab, leave, evicted } = limitOf(2, 1);
    grab('a');
    leave('a');
    grab('b');
    limit.hold('b', 'a0');
    expect([limit.heldBy('b'), grab('c'), evicted]).toEqual([['b0', 'a0'], 0, []]);
  });

  it('hands an item on, unless the other has no share left', () => {
    const { limit } = limitOf(100, 60);
    limit.take('a', 'big', 50);
    limit.take('b', 'small', 20);
    expect([limit.take('b', 'big', 50), limit.take('c', 'small', 20)]).toEqual([false, true]);
    expect(['a', 'b', 'c'].map((client) => limit.heldBy(client))).toEqual([['big'], [], ['small']]);
  });
});
