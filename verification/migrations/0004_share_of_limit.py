from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("verification", "0003_conditional_pfh")]

    operations = [
        migrations.RemoveIndex(model_name="standing", name="standing_by_verdict"),
        migrations.RemoveIndex(model_name="standing", name="standing_by_strain"),
        migrations.AlterField(
            model_name="standing",
            name="strain",
            field=models.FloatField(db_column="strain", default=-1, help_text="-1 if none, which ranks last."),
        ),
        migrations.RenameField(model_name="standing", old_name="strain", new_name="share_of_limit"),
        migrations.AddIndex(
            model_name="standing",
            index=models.Index(
                fields=["plant", "status", "doubtful", "-share_of_limit", "sif"], name="standing_by_verdict"
            ),
        ),
        migrations.AddIndex(
            model_name="standing",
            index=models.Index(fields=["plant", "-share_of_limit", "sif"], name="standing_by_strain"),
        ),
    ]
