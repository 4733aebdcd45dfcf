import type { DefinitionKind, Entry, Layer } from '../catalog.js';
import { MemoryLayer } from '../memory-layer.js';
import { packageId } from './manifest.js';
import { packageEntries, type Package } from './package-folder.js';

/** All packages are one layer, so a URL without a version gives the highest in any of them. */
export class PackageLayer implements Layer {
  readonly name = 'package';
  private readonly held = new Map<string, { readonly installed: Package; readonly entries: readonly Entry[] }>();
  private merged: MemoryLayer | undefined = undefined;
  private changes = 0;

  constructor(packages: Iterable<Package> = []) {
    for (const installed of packages) this.add(installed);
  }

  /** Takes the place of a package with the same name and version. */
  add(installed: Package): void {
    this.held.set(packageId(installed), { installed, entries: packageEntries(installed) });
    this.changed();
  }

  /** Removes `name#version`, and says whether it was there. */
  remove(id: string): boolean {
    const wasHeld = this.held.delete(id);
    if (wasHeld) this.changed();
    return wasHeld;
  }

  list(): Package[] {
    return Array.from(this.held.values(), ({ installed }) => installed);
  }

  revision(): number {
    return this.changes;
  }

  versions(kind: DefinitionKind, url: string): readonly Entry[] {
    return this.entries().versions(kind, url);
  }

  urls(kind: DefinitionKind): Iterable<string> {
    return this.entries().urls(kind);
  }

  modelUrls(): Iterable<string> {
    return this.entries().modelUrls();
  }

  private changed(): void {
    this.changes++;
    this.merged = undefined;
  }

  /** Of two packages that hold one `url|version`, the earlier wins: a package comes before its dependencies. */
  private entries(): MemoryLayer {
    return (this.merged ??= new MemoryLayer(
      'package',
      [...this.held.values()].flatMap(({ entries }) => entries).reverse(),
    ));
  }
}
