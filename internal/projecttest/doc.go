// Package projecttest holds the tests of the project as a whole.
package projecttest
