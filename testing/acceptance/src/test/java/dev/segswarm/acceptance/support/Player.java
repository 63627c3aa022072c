package dev.segswarm.acceptance.support;

/** The players in {@code src/test/web/viewer.js}. A stock one includes P2P Media Loader. */
public enum Player {
  HLS_JS,
  /** With the browser library, from the URL in the option {@code library}. */
  HLS_JS_WITH_LIBRARY,
  SHAKA,
  DASH_JS,
  STOCK_0_6,
  STOCK_2_2,
  STOCK_2_3,
  STOCK_0_6_SHAKA,
  STOCK_2_2_SHAKA
}
