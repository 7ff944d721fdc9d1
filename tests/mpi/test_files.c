/* A surface on several ranks is written as an index and a piece for each. tests/read_vtk.py reads the format back. */
#include "calls.h"
#include "support/scratch.h"

#include <sys/stat.h>

enum { TEXT_CAPACITY = 4096 };

/* All ranks work in the first one's folder. */
static void enter_together(void **state) {
    char folder[TEXT_CAPACITY] = "";
    if (world_rank() == 0) {
        assert_int_equal(enter_scratch(state), 0);
        assert_non_null(getcwd(folder, sizeof folder));
    }
    MPI_Bcast(folder, sizeof folder, MPI_CHAR, 0, MPI_COMM_WORLD);
    assert_int_equal(chdir(folder), 0);
}

/* The folder holds that many files, and nothing else. */
static void leave_together(void **state, int files) {
    MPI_Barrier(MPI_COMM_WORLD);
    if (world_rank() == 0) {
        assert_int_equal(empty_scratch("."), files);
        assert_int_equal(leave_scratch(state), 0);
    }
}

/* Near its start. */
static bool mentions(const char *path, const char *words) {
    char text[TEXT_CAPACITY] = "";
    FILE *file = fopen(path, "rb");
    assert_non_null(file);
    assert_true(fread(text, 1, sizeof text - 1, file) > 0);
    assert_int_equal(fclose(file), 0);
    return strstr(text, words) != NULL;
}

static byw_status write_points(const char *path, const byw_quadrature *quadrature, const char *name) {
    return byw_write_vtp(path, quadrature, 1, &name, (int64_t[]){3}, 3 * quadrature->count,
                         quadrature->count > 0 ? quadrature->points : NULL);
}

TEST(each_rank_writes_its_piece) {
    enter_together(state);
    byw_options *options = shared_options("");
    byw_surface *sphere = sphere_surface(0, 0, 0, 1);
    for (int lopsided = 0; lopsided < 2; lopsided++) {
        byw_quadrature *quadrature = (lopsided ? lopsided_quadrature : quadrature_with)(sphere, 0.4, options);
        must(write_points("./a&b.pvtp", quadrature, "<u>"));
        char piece[64];
        char words[64];
        (void)snprintf(piece, sizeof piece, "a&b_%d.vtp", world_rank());
        (void)snprintf(words, sizeof words, "NumberOfPoints=\"%d\"", (int)quadrature->count);
        assert_true(mentions(piece, words));
        (void)snprintf(words, sizeof words, "<Piece Source=\"a&amp;b_%d.vtp\"/>", world_rank());
        assert_true(mentions("a&b.pvtp", words));
        assert_true(mentions("a&b.pvtp", "Name=\"&lt;u&gt;\" NumberOfComponents=\"3\""));
        byw_quadrature_destroy(quadrature);
    }
    byw_surface_destroy(sphere);
    byw_options_destroy(options);
    leave_together(state, world_size() + 1);
}

/* Programs for ABI version 1 rely on this. */
TEST(without_a_communicator_any_path_gets_one_file) {
    enter_together(state);
    if (world_rank() == 0) {
        byw_quadrature *quadrature = quadrature_of(sphere_surface(0, 0, 0, 1), 0.4, "");
        must(write_points("alone.pvtp", quadrature, "u"));
        assert_true(mentions("alone.pvtp", "NumberOfPoints"));
        byw_quadrature_destroy(quadrature);
    }
    leave_together(state, 1);
}

TEST(a_failure_on_one_rank_leaves_the_old_set) {
    enter_together(state);
    byw_options *options = shared_options("");
    byw_surface *sphere = sphere_surface(0, 0, 0, 1);
    byw_quadrature *quadrature = quadrature_with(sphere, 0.4, options);
    char piece[64];
    (void)snprintf(piece, sizeof piece, "set_%d.vtp", world_rank());
    must(write_points("set.pvtp", quadrature, "old"));
    assert_true(!is_last_rank() || (rename(piece, "kept") == 0 && mkdir(piece, 0700) == 0));
    assert_all_refuse(write_points("set.pvtp", quadrature, "new"), BYW_ERROR_FILE, "it is a folder");
    assert_true(!is_last_rank() || (rmdir(piece) == 0 && rename("kept", piece) == 0));
    assert_all_refuse(write_points("\x01.pvtp", quadrature, "new"), BYW_ERROR_ARGUMENT, "XML cannot carry");
    if (world_size() > 1) {
        assert_all_refuse(write_points("set.vtp", quadrature, "new"), BYW_ERROR_ARGUMENT, "ends in .pvtp");
        assert_all_refuse(write_points(is_last_rank() ? "other.pvtp" : "set.pvtp", quadrature, "new"),
                          BYW_ERROR_ARGUMENT, "the path");
        assert_all_refuse(write_points("set.pvtp", quadrature, is_last_rank() ? "other" : "new"), BYW_ERROR_ARGUMENT,
                          "names");
    }
    assert_true(mentions(piece, "Name=\"old\"") && mentions("set.pvtp", "Name=\"old\""));
    byw_quadrature_destroy(quadrature);
    byw_surface_destroy(sphere);
    byw_options_destroy(options);
    leave_together(state, world_size() + 1);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_rank_writes_its_piece),
        cmocka_unit_test(without_a_communicator_any_path_gets_one_file),
        cmocka_unit_test(a_failure_on_one_rank_leaves_the_old_set),
    };
    return RUN_ON_RANKS(tests, argc, argv);
}
