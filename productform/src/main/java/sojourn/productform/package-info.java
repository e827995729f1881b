/** Answers by formula, without iterating: RCAT, network theorems and ageing objects. */
package sojourn.productform;
