ticklab_test(support SOURCES support_test.c)
