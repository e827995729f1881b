/** The product form of ageing objects: a time-to-live cache with rejuvenation. */
package sojourn.productform.cache;
