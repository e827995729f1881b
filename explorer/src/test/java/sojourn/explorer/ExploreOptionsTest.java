package sojourn.explorer;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class ExploreOptionsTest {
  private static final ExploreOptions OPTIONS = ExploreOptions.DEFAULT;

  @Test
  void aSmallChainIsOneBlock() {
    assertThat(OPTIONS.partitionsFor(50_000, 8, false)).isEqualTo(1);
    assertThat(OPTIONS.partitionsFor(600_000, 8, true)).isEqualTo(1);
  }

  @Test
  void oneProcessKeepsToABlockACoreWhileArraysHoldThem() {
    assertThat(OPTIONS.partitionsFor(130_000_000, 2, false)).isEqualTo(2);
    assertThat(OPTIONS.partitionsFor(3_000_000_000L, 2, false)).isEqualTo(16);
  }

  @Test
  void sparkGetsWholeRoundsOfSmallerBlocks() {
    assertThat(OPTIONS.partitionsFor(130_000_000, 2, true)).isEqualTo(6);
  }
}
